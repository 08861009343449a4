"""Keeps a plant in step with an ERP, from outside: through our REST API and the ERP's own remote interface.

`erp.py` says what an ERP must offer, and `tryton/` is one that does. `loop.py` is the sync, the same for every ERP.
No module here keeps anything between two syncs. Each compares what the two sides hold now and writes the difference,
so a sync can be repeated, or cut off anywhere, and the next one finishes the job.
"""
