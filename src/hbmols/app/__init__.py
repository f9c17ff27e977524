"""The planning board in a browser. It only translates between HTTP and `planning/`."""

from hbmols.app.routes import create_app
from hbmols.app.server import serving

__all__ = ["create_app", "serving"]
