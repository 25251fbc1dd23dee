"""The Pyomo models of one stop and of the horizon, their reduction, and HiGHS."""

from pyomo.common.dependencies import DeferredImportCallbackFinder

# Pyomo would load all of scipy.stats as soon as any part of SciPy is imported, which takes most of
# a second. Without this hook it does so when it first needs SciPy itself.
DeferredImportCallbackFinder._callbacks.pop("scipy", None)
