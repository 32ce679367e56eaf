"""`venue check`: validates the settings, and prints what was read."""

from dataclasses import replace

from venue.cli.options import Directory, Folder, one_folder


def command(directory: Directory = None, folder: Folder = None) -> None:
    """Validate the settings, and print the sessions, members and series that they give."""
    from venue.backoffice.reports.thresholds import Thresholds
    from venue.config import check_surveillance, load_settings, resolve_directory
    from venue.config.summary import summary
    from venue.fix.edge.findings import findings
    from venue.operations.reaction import standing_reactions

    settings = load_settings(resolve_directory(one_folder(directory, folder)))
    check_surveillance(settings, Thresholds)
    standing_reactions(settings)
    notes = (*settings.notes, *findings(settings.sessions))
    print("\n".join(summary(replace(settings, notes=notes))))
