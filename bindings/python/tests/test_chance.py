"""Whether what is said about chance is true."""

import numpy as np
import pytest

import opsquares

RANDOM = np.random.default_rng(1)
SEASON = np.tile([5, 7, 6, 8, 9, 2, 1], 60) + RANDOM.normal(0, 0.7, 420)
COIN = RANDOM.choice([-1, 1], 5000).cumsum()


NULLS = {
    "noise": ("values", lambda random: random.normal(size=300)),
    "walk": ("steps", lambda random: random.normal(size=300).cumsum()),
    "noise by default": ("auto", lambda random: random.normal(size=300)),
    "walk by default": ("auto", lambda random: random.normal(size=300).cumsum()),
    "a fading memory": (
        "auto",
        lambda random: np.convolve(random.normal(size=330), 0.6 ** np.arange(31), "valid"),
    ),
    "tenths": ("steps", lambda random: 20.3 + 0.1 * random.integers(-2, 3, 300).cumsum()),
    "summed tenths": ("steps", lambda random: (0.1 * random.integers(-2, 3, 300)).cumsum()),
    "float32": ("steps", lambda random: (random.choice([-1, 1], 300).cumsum() / 7).astype("f4")),
}


@pytest.mark.parametrize("name", NULLS)
def test_chance_is_calibrated(name):
    """Of 200 null series, a fifth should pass the test: 40, with a deviation of 6."""
    (shuffle, make), random = NULLS[name], np.random.default_rng(2)
    counts = 0
    for seed in range(200):
        series, options = make(random), {"shuffle": shuffle, "surrogates": 19, "seed": seed}
        counts += opsquares.spectrum(series, max_arm=4, **options)["p_value"][2] <= 0.2
    assert 20 < counts < 58


UNITS = {
    "tenths": lambda whole: whole * 0.1,
    "thirds": lambda whole: whole / 3 + 1000.123,
    "tiny": lambda whole: whole * np.pi * 1e-30,
    "huge": lambda whole: (whole * np.e * 1e9).astype("f4"),
    "falling": lambda whole: 5 - whole * 0.07,
    "float32": lambda whole: whole.astype("f4") * np.float32(0.1) + np.float32(273.15),
    "widened": lambda whole: (whole * 0.1).astype("f4").astype("f8"),
    "offset lost": lambda whole: (whole * 0.1 + 1e6) - 1e6,
    "summed": lambda whole: (np.diff(whole, prepend=0) * 0.1).cumsum(),
}


@pytest.mark.parametrize("name", UNITS)
@pytest.mark.parametrize("steps", [[-1, 1], [-3, -2, 2, 3], range(-40, 41), [0] * 30 + [-1, 1, 90]])
def test_a_grid_gives_the_same_table_in_any_unit(name, steps):
    whole = np.random.default_rng(3).choice(steps, 1500).cumsum()
    gaps = np.arange(1500) % 500 == 250
    same, expected = (
        opsquares.spectrum(np.ma.array(values, mask=gaps), shuffle="steps", surrogates=5)
        for values in [UNITS[name](whole), whole]
    )
    assert np.array_equal(same, expected)


def test_a_value_off_the_grid_and_small_real_differences():
    imputed = COIN * 0.1
    imputed[700] = imputed.mean()
    assert opsquares.spectrum(imputed, shuffle="steps", max_arm=7)["p_value"].min() > 0.02
    noisy = COIN + RANDOM.normal(0, 1e-7, len(COIN))
    table = opsquares.spectrum(noisy, shuffle="steps", surrogates=1, max_arm=7)
    assert table["count"].tolist() == opsquares.count_by_arm(noisy, max_arm=7)[1:].tolist()


@pytest.mark.parametrize("shuffle", ["values", "steps"])
def test_a_sequence_gives_what_its_values_do(shuffle):
    options = {"shuffle": shuffle, "surrogates": 5}
    dna = opsquares.Sequence.from_dna("GATTACANcagcagcagu")
    pairs = [(dna, [2, 0, 3, 3, 0, 1, 0, None, *[1, 0, 2] * 3, 3])]
    pairs += [(opsquares.Sequence(one), one) for one in [SEASON, COIN * 0.1, [1, None, 2**70, 3]]]
    for sequence, values in pairs:
        expected = opsquares.spectrum(values, **options)
        assert np.array_equal(opsquares.spectrum(sequence, **options), expected)
    assert dna.to_numpy()[6:9].tolist() == [ord("A"), None, ord("C")]
