"""Pure functions from results to drawings."""
