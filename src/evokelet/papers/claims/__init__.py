"""The rules that give each paper's claims their verdicts."""
