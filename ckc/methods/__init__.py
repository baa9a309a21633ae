"""The table of methods. Each is a module with ``run(solve)``, imported only when it is used.

A module may also have ``PARAMETERS``, the defaults of the settings that users may change, and
``refuse(problem)``, which raises InputError for a problem that it cannot handle or hold in memory.
"""

EXACT = {
    "auto": "ckc.methods.auto_exact",
    "f1": "ckc.methods.f1",
    "f2": "ckc.methods.f2",
}

HEURISTIC = {
    "auto": "ckc.methods.auto_heuristic",
    "ohckc": "ckc.methods.ohckc",
    "ohckc+": "ckc.methods.ohckc_plus",
    "pdisp": "ckc.methods.pdisp",
    "gvnd": "ckc.methods.gvnd",
    "vwts": "ckc.methods.vwts",
}

SEARCHES = ("bisect", "jump")
