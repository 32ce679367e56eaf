from venue.model.wire import DATA_AFTER, split, split_plain

__all__ = ["DATA_AFTER", "split", "split_plain"]
