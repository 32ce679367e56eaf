"""The operator's three files, read and checked: sessions.cfg, venue.toml and series.csv."""

from venue.config.files import FILE_NAMES, settings_file
from venue.config.loading import check_surveillance, load_settings
from venue.config.sessions import SessionSettings
from venue.config.settings import Settings
from venue.config.venue_file import MAIN_PARTITION, Partition, Tls, Token
from venue.folders import resolve_directory

__all__ = [
    "FILE_NAMES",
    "MAIN_PARTITION",
    "Partition",
    "SessionSettings",
    "Settings",
    "Tls",
    "Token",
    "check_surveillance",
    "load_settings",
    "resolve_directory",
    "settings_file",
]
