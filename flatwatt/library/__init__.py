"""What `import flatwatt` offers: Python, numpy and pandas objects in, and results out."""
