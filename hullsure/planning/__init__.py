"""Plans, tasks and the tree that drives them. Nothing here knows a kind of job, an engine or a store."""
