"""Makes New rota from a copy of the sheet that someone keeps, on the cells that its Layout knows."""
