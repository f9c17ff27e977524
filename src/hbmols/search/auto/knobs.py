import os
import numpy as np
D = dict(WH=.15, FALL=1.3, QUE=2., ETA=0., SPREAD=4., ROUNDS=80., RS=2., PLS=.4, MARGIN=.2, REACH=5., POW=3., SUB=0., FOCUS=.5, LEARN=1., EPS=.01, BUILD=1., FLOOR=1., BAND=0., APLS=0., WS=300., WA=.25,
 REV=200., QU=.06, HH=.02, HC=.001, AD=5., AD0=.3, PW=2., DM=11., OR=.15, SW=.35, HR=4., PG=.3, PL=.15, HM=.1, HERD=.8, CAP=3000., MIN=10., HS=100., OPEN=.02, FEAS=.5, H0=-2., C0=-3.8, C=0.)
for i, k in enumerate(D):
    globals()[k] = i
def values():
    return np.array([float(os.environ.get("K_" + k, v)) for k, v in D.items()])
