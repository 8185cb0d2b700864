"""The five papers: a module each, with the rules that give its claims their verdicts."""
