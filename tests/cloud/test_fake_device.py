"""A whole job on a fake device, with no account and no network."""

import pytest
from matplotlib.container import BarContainer, ErrorbarContainer

from lackwalk import GraphSearch, Search, run
from lackwalk.backends import prepare_job
from tests.support.jobs import IDEAL, preview, record, submit


def test_a_job_is_previewed_recorded_and_fetched_as_a_noise_model(cli):
    shown = cli(preview("fake_boston"), "--dynamical-decoupling").out
    assert "fake_boston (noise model)" in shown and "not on hardware" in shown
    assert cli(submit("Fake_Boston"), "--curve", "--twirling").code == 0
    assert (record()["backend"], record()["kind"]) == ("fake_boston", "noise model")
    assert "not hardware" in cli("fetch job.json --plot curve.png").out
    result = cli("fetch job.json --json").json
    assert result["curve"] == pytest.approx(IDEAL, abs=0.15) and result["agrees"] is None
    assert result["curve"][-1] < IDEAL[-1]


def test_it_detects_errors_and_can_be_sent_twice():
    job = prepare_job(Search(8, 8, [5]), "fake_boston", detect_errors=True)
    for name in ("one.json", "other.json"):
        result = job.submit(name).result()
        assert 0.8 < result.detection.kept_share < 1
        assert result.success_probability == pytest.approx(result.predicted_success, abs=0.06)


def test_an_unknown_fake_device_is_refused(cli):
    cli(preview("fake_bostn")).refused("--backend", "fake_boston")


def containers(result, kind):
    return [each for each in result.figure().axes[0].containers if isinstance(each, kind)]


@pytest.mark.parametrize("search", [Search(4, 4, [1]), GraphSearch("cycle:4", [1])], ids=repr)
def test_a_noisy_picture_has_error_bars_and_the_ideal_distribution(search):
    result = run(search, 3, backend="fake_boston", shots=300, seed=1)
    measured, ideal = (
        [bar.get_height() for bar in each] for each in containers(result, BarContainer)
    )
    place = measured.index(result.success_probability)
    assert ideal[place] == pytest.approx(result.reference_probability)
    assert sum(ideal) == pytest.approx(1)
    (bars,) = containers(result, ErrorbarContainer)
    ends = bars.lines[2][0].get_segments()[place][:, 1]
    assert tuple(ends) == pytest.approx(result.confidence_interval())
    assert not containers(run(search, 3, backend="shots"), ErrorbarContainer)
