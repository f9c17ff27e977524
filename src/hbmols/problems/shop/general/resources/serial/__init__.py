"""The serial builder in compiled code. `../timetable.py` is its plain counterpart."""
