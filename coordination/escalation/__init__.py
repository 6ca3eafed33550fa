"""Tells more and more people of a report until someone acknowledges it."""
