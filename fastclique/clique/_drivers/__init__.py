"""The Python that sets the kernels up, chooses among them and gives each its turns."""
