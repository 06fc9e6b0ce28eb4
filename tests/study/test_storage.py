import hashlib
import io
import json
import zipfile
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from railrisk.core.errors import InputError
from railrisk.files import Upload, inputs, load_table
from railrisk.study.earlier import with_earlier
from railrisk.study.model import EARLIER_SCHEMAS, STORED_SCHEMAS, Study
from railrisk.study.opening import open_study
from railrisk.study.storage import read_study, study_bytes
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.wells import WELLS
from tests.study.studies import full_study, network_frame, plain_study

DESCRIPTION = "railrisk-study.json"


@pytest.fixture(scope="module")
def saved():
    return study_bytes(full_study())


def reopened(content):
    return open_study(Upload("any name.csv", content))


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members, new_checksums=True):
    if new_checksums:
        members = {name: content for name, content in members.items() if name != "SHA256SUMS"}
        sums = [f"{hashlib.sha256(c).hexdigest()}  {name}\n" for name, c in members.items()]
        members["SHA256SUMS"] = "".join(sums).encode()
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def described(content, new_checksums=True, **changes):
    members = members_of(content)
    members[DESCRIPTION] = json.dumps(json.loads(members[DESCRIPTION]) | changes).encode()
    return packed(members, new_checksums)


def refusal(content):
    with pytest.raises(InputError) as raised:
        read_study(Upload("work.railrisk", content))
    assert all(p.file.startswith("work.railrisk") and p.remedy for p in raised.value.problems)
    return str(raised.value)


def test_every_part_of_a_study_comes_back():
    earlier = full_study().without_measures()
    study = replace(with_earlier(full_study(), earlier), same_edition=True)
    again, tables = reopened(study_bytes(study)), STORED_SCHEMAS | EARLIER_SCHEMAS
    for part in (field.name for field in fields(Study)):
        first, second = getattr(study, part), getattr(again, part)
        assert first, f"the study of this test needs {part}"
        if part in tables:
            assert_frame_equal(first.given, second.given, check_exact=True)
            assert_frame_equal(first.frame, second.frame, check_exact=True)
            assert (first.source, first.notices) == (second.source, second.notices)
            assert first.rows.tolist() == second.rows.tolist()
        else:
            assert first == second


def test_saving_again_gives_the_same_bytes(saved):
    assert study_bytes(reopened(saved)) == saved


def test_numbers_keep_every_bit():
    awkward = np.random.default_rng(1).random(24) * 10.0 ** np.linspace(-300, 11, 24)
    study = plain_study(network_frame().assign(petrol_t=awkward), paths=False)
    again = reopened(study_bytes(study))
    assert again.network.numbers("petrol_t").tobytes() == awkward.tobytes()
    assert again.paths is again.wells is again.sites is None


def test_foreign_columns_and_an_empty_table_survive():
    foreign = {"note_n": range(24), "note_text": "=1+1", "note_flag": True, "note_none": None}
    wells = load_table(pd.DataFrame(columns=["id", "x", "y", "rate_l_min"]), WELLS)
    study = replace(plain_study(network_frame().assign(**foreign)), wells=wells)
    again = reopened(study_bytes(study))
    assert_frame_equal(again.network.given, study.network.given)
    assert len(again.wells) == 0


def test_it_holds_only_json_parquet_and_checksums(saved):
    members = members_of(saved)
    tables = [f"{name}.parquet" for name in ("network", "paths", "wells", "sites", "cells")]
    assert list(members) == [DESCRIPTION, *tables, "SHA256SUMS"]
    assert json.loads(members[DESCRIPTION])["format"] == 3
    assert pd.read_parquet(io.BytesIO(members["wells.parquet"]))["rate_l_min"].tolist() == [3000.5]


def test_it_opens_after_being_zipped_anew(saved):
    members = dict(reversed(members_of(saved).items()))
    assert study_bytes(reopened(packed(members, new_checksums=False))) == saved


def test_edition_and_parameters_apply_on_top_of_the_saved_ones(saved):
    study = open_study(Upload("a", saved), edition=2014, parameters={"deaths_threshold": 10})
    assert study.settings.edition == 2014
    assert set(study.settings.changed) == {"water_table_shift_m", "f8_reading"}


@pytest.mark.parametrize("kept", [0.01, 0.5, 0.999])
def test_a_file_cut_short_is_called_a_damaged_study(saved, kept):
    with pytest.raises(InputError, match="saved study is damaged"):
        reopened(saved[: int(len(saved) * kept)])


def test_a_changed_byte_is_refused_or_changes_nothing(saved):
    random, refused = np.random.default_rng(7), 0
    # Half of them in the zip's table of contents, which no checksum covers.
    places = [*random.integers(0, len(saved), 60), *random.integers(-420, 0, 60)]
    for place in places:
        content = bytearray(saved)
        content[place] ^= 1 << int(random.integers(8))
        try:
            assert study_bytes(reopened(bytes(content))) == saved
        except InputError:
            refused += 1
    assert refused > 60


def test_an_edit_by_hand_is_noticed(saved):
    message = refusal(described(saved, new_checksums=False, edition=2014))
    assert f"{DESCRIPTION} does not match the list of checksums" in message


@pytest.mark.parametrize("new_checksums", [True, False])
def test_a_lost_table_is_noticed(saved, new_checksums):
    members = members_of(saved)
    del members["wells.parquet"]
    assert "damaged" in refusal(packed(members, new_checksums))


def test_a_newer_format_says_so_whatever_else_it_holds():
    message = refusal(packed({DESCRIPTION: b'{"format": 4}', "new.bin": b"?"}, False))
    assert "newer version of railrisk, in format 4" in message


@pytest.mark.parametrize("text", [b"", b"[]", b"{}", b'{"format": true}', b"\xff", b"[" * 10**5])
def test_a_description_that_is_none(text):
    assert "damaged" in refusal(packed({DESCRIPTION: text}))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"edition": 2031}, "no edition 2031"),
        ({"parameters": {"deaths_threshold": -1}}, "deaths_threshold cannot be"),
        ({"parameters": {"not_yet": 1}, "version": "9.0"}, "saved by railrisk 9.0"),
        ({"measures": [{"kind": "tunnel", "name": "a"}]}, "measures > 0"),
        ({"ranges": [{"driver": "release_rate", "low": 2, "high": 3}]}, "ranges > 0 > low"),
        ({"comments": {"S1": 5}}, "comments > S1"),
        ({"scenarios": []}, "at scenarios"),
    ],
)
def test_what_makes_no_sense_is_never_skipped(saved, changes, said):
    assert said in refusal(described(saved, **changes))


def test_row_numbers_must_fit_the_table(saved):
    tables = json.loads(members_of(saved)[DESCRIPTION])["tables"]
    tables["network"]["rows"] = [[0, 2**31]]
    assert "other rows than it lists" in refusal(described(saved, tables=tables))


def test_cells_are_checked_and_named_by_their_first_file_and_row():
    study = full_study()
    given = study.network.given.copy()
    given.loc[4, "petrol_t"] = -1
    message = refusal(study_bytes(replace(study, network=replace(study.network, given=given))))
    # The header, four rows and an empty line come before it.
    assert "table from Strecke Süd.csv, row 7 (E0000004), column petrol_t" in message


def test_an_upload_may_not_unpack_beyond_the_limit(saved, monkeypatch):
    monkeypatch.setattr(
        inputs, "UPLOAD_LIMITS", replace(inputs.UPLOAD_LIMITS, unpacked_bytes=10**6)
    )
    swollen = packed(members_of(saved) | {"paths.parquet": bytes(2 * 10**6)})
    assert "exceeds the limit of 1 MB unpacked" in refusal(swollen)


def test_a_table_is_no_study_and_a_study_no_table(saved):
    assert "not a saved study" in refusal(b"id,track_type\n1,open\n")
    with pytest.raises(InputError, match="saved study"):
        load_table(Upload("a.zip", study_bytes(plain_study(paths=False))), NETWORK)


def test_a_measure_that_no_longer_fits_does_not_lock_the_study(saved):
    measures = [{"kind": "retention", "name": "Basin", "segments": ["gone"]}]
    assert reopened(described(saved, measures=measures)).measures[0].segments == ("gone",)
