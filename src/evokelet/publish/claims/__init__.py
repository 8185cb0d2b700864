"""The papers' claims, and the rules that give their verdicts. One module a paper."""
