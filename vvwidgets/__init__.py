"""Is this simulation model close enough to the real system for its purpose?

The names in ``__all__`` are the public interface, and ``__init__.pyi`` says where each one lives.
Each is imported on first use, so a script that only computes loads neither Matplotlib nor
ipywidgets.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = "0.2.0"
