import os
import numpy as np
D = dict(HOT=.05, COLD=.01, SPREAD=2., ROUNDS=60., PLS=.3, MARGIN=.1, REACH=5., POW=1.5, FOCUS=0., GLOB=1., ZONE=0., WIN=0., LEARN=0., S0=.05,S1=0.,S2=1.,S3=.3,S4=.1, EPS=.01, BUILD=1., FLOOR=1., A=0., B=0., C=0., E=0., F=0., G=0., H=0., J=0.)
for i, k in enumerate(D):
    globals()[k] = i
def values():
    return np.array([float(os.environ.get("K_" + k, v)) for k, v in D.items()])
