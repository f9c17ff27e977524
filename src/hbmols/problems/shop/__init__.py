"""What all shops share: their facts, calendars, objectives and schedules."""
