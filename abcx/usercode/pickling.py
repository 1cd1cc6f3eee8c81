"""A user's objects, in a form that another process can load."""

import sys
from contextlib import ExitStack

from abcx.usercode.contents import Contents


def pickle_by_value(thing: object) -> bytes:
    """For `pickle.loads`. It raises what pickling raises, as for a lock.

    The user's own modules go too, since the other process may lack them or find them edited. Libraries go by
    name. Functions that are pickled in one call go on sharing their globals.
    """
    import cloudpickle  # a slow import

    own = Contents({"thing": thing}).modules & sys.modules.keys()
    with ExitStack() as undo:
        for name in own - {"__main__"} - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            undo.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return cloudpickle.dumps(thing)
