"""A results folder, loaded and measured."""
