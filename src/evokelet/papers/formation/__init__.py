"""The formation paper's tables, and its leap in R², beside this run's."""
