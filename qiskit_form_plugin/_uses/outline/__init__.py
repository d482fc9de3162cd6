"""An oracle for people to read: its plan as a few labelled boxes."""
