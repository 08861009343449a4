"""The shop floor's reports, the operator's screen, and pins."""
