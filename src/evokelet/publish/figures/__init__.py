"""The figures. One module for each analysis; each yields `Drawing`s."""
