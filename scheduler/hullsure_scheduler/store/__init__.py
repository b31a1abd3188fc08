"""Jobs, their reports and the journal of their finished tasks, in a database."""
