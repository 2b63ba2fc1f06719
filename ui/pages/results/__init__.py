"""The Results and Runs pages."""
