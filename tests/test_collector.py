import gc

import pytest

from netmoments._collector import collector_paused


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_is_left_as_it_was_even_after_an_error(was_on):
    def fail():
        with collector_paused():
            assert not gc.isenabled()
            raise KeyboardInterrupt

    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt):
            fail()
        assert gc.isenabled() == was_on
    finally:
        gc.enable()
