import pytest

from auction_core.errors import SettingError
from auction_core.structures import Organisation


@pytest.mark.parametrize(
    ("organisation", "picture", "direction", "coordinator"),
    [
        (Organisation("centralized"), "111 111 111", "forward", None),
        (Organisation("horizontal", 2), "111 111 222", "forward", None),
        (Organisation("horizontal", 2, "reverse"), "111 111 222", "reverse", 3),
        (Organisation("horizontal", task_bands=(1, 2)), "111 222 222", "forward", None),
        (Organisation("vertical", 2), "112 112 112", "reverse", None),
        (Organisation("block-diagonal", 2), "113 113 332", "forward", 3),
        (Organisation("checkerboard", (2, 3)), "123 123 456", "forward", 7),
        (Organisation("custom", seat_map=((1, 2, 1),) * 3), "121 121 121", "forward", 3),
    ],
)
def test_each_cell_goes_to_its_seat(organisation, picture, direction, coordinator):
    structure = organisation.structure(3, 3)
    assert " ".join("".join(map(str, row)) for row in structure.seat_map) == picture
    assert (structure.direction, structure.coordinator) == (direction, coordinator)


def test_the_shorter_side_bids_and_the_user_hears_of_the_coordinator_that_this_adds():
    horizontal = Organisation("horizontal", 2)
    assert horizontal.structure(4, 3).direction == "reverse"
    assert "adds a coordinator, seat 3" in horizontal.remark(4, 3)
    assert horizontal.remark(3, 4) is None


@pytest.mark.parametrize(
    ("organisation", "message"),
    [
        (Organisation("horizontal", 9), "dms is 9, but the matrix has 3 rows. Use at most 3."),
        (Organisation("horizontal", 0), "dms is 0. Use at least 1."),
        (Organisation("horizontal", (2, 2)), "only a checkerboard"),
        (Organisation("horizontal", 2, "reverse"), "the shorter side must bid. Use forward"),
        (Organisation("horizontal", task_bands=(2, 2)), "add up to 3 rows"),
        (Organisation("horizontal", 2, asset_bands=(2, 2)), "cuts the columns into 1"),
        (Organisation("custom"), "seat_map is missing"),
        (Organisation("custom", seat_map=((1,),)), "must have 3 rows of 4"),
        (Organisation("custom", seat_map=((1, 3, 1, 1),) * 3), "1 to 2 without gaps"),
    ],
)
def test_an_impossible_organisation_names_the_setting_and_the_way_out(organisation, message):
    with pytest.raises(SettingError, match=message):
        organisation.structure(3, 4)
