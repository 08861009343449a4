"""Every write, and the rules that it obeys. Pages, the API and imports all call these."""
