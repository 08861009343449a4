"""The files of other systems, where their columns do not mean what their headers alone would."""
