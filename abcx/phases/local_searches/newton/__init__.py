"""A quasi-Newton search on finite differences, which models each constraint by itself."""
