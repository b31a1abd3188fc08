"""The plans of the jobs about routes, waves and fatigue."""
