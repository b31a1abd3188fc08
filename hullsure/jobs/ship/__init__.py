"""The `ship` job: SSC-398's whole assessment, from a route and scantlings to system reliability."""
