import vvwidgets as vv
from tests.helpers import User, run_code


def test_spectra_have_their_own_result_and_code(opened):
    user = User(opened(vv.TracePanel()))
    user.set("Display", "Ratio of the spectra")
    frame = user.frame
    user.set("Lags", 30)
    assert (user.frame, run_code(user.panel).pvalue) == (frame, user.panel.result.pvalue)
    assert len(user.panel.result.ratio) == 29
