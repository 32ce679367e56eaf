"""What every market is built on: costs, books, the life of an order, and the exchange's state."""
