"""The drawing behind `studies.plots`. Importing its modules imports Matplotlib."""
