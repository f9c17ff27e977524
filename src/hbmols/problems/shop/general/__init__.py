"""General shops: routes, parallel machines and calendars."""
