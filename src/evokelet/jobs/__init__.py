"""One module for each workflow rule: files in, science, files out."""
