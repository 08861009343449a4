"""When can this operation start, and why no sooner?

A schedule is read as lists: every unit, crew and person takes its operations in the schedule's order, each as soon as
it can. `lists` turns a schedule into rows, and `walk` times them. Walked once, that gives each start and its reason
(`starts`). Walked many times with working times that vary, it is the forecast (`forecast`), and walked backwards it
gives the releases (`latest`, `releases`). `freezing` keeps a frozen window by it, and `holding` judges a pin.

The walk is plain Python, so the web process can time a part of a schedule without loading numba. `compiled` hands the
same functions to numba for whole schedules.
"""
