"""From a subject's files to one signal: reference, filters, concatenation and cleaning."""
