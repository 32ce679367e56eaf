from xml.etree import ElementTree

import pytest

from tests.fix.offline import OfflineVenue
from tests.support.initiator import STANDARD


@pytest.fixture
def profiled(tmp_path):
    """A venue whose brokers have this profile. What they get back need not be standard."""

    def make(text, keys=""):
        (tmp_path / "ours.toml").write_text(text)
        return OfflineVenue(validates=False, broker_keys=f"Profile={tmp_path}/ours.toml\n{keys}")

    return make


@pytest.fixture
def derived(tmp_path):
    """Writes a standard dictionary, less the elements on some paths, and changed by `edit`."""

    def make(name, *removed, edit=None):
        tree = ElementTree.parse(STANDARD / name)
        parents = {child: parent for parent in tree.iter() for child in parent}
        for path in removed:
            assert tree.findall(path), path
            for element in tree.findall(path):
                parents[element].remove(element)
        if edit:
            edit(tree)
        tree.write(tmp_path / name)
        return tmp_path / name

    return make
