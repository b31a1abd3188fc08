"""The `sea_state` job: responses in given seas, headings and speeds."""
