"""The functions for notebooks and scripts. `evokelet/__init__.py` exports them."""
