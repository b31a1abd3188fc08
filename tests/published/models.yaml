plate: {python: "strengths.py:plate", vectorised: true}
stiffened_plate: {python: "strengths.py:stiffened_plate", vectorised: true}
flat_panel: {python: "strengths.py:flat_panel", vectorised: true}
stringer_cylinder: {python: "strengths.py:stringer_cylinder", vectorised: true}
