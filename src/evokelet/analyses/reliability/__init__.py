"""Split-half reliability, and an overview of each subject's spectrum and single epochs."""
