"""The stock in a strategy: who may trade it, its sale through NOS, and news of it."""
