"""Packing: each op in turn drops into the earliest gap that its machine, crews and stock leave it.

A plan only appends, so it wastes the room around pins and shared crews unless its list is just right. Here a solution
is a list of priorities, and a pass costs one search of the timetable for each op (the serial scheme of Kolisch, 1996).
Batches, blocking, people and longest waits are left out, so the starts only give the order in which a plan is built.
"""
