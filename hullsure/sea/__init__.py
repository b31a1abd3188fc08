"""Routes, wave climates, and the loads that waves put on a ship."""
