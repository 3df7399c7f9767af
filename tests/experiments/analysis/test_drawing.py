import pytest

from experiments.analysis.report.drawing import house_style, legend_below, panels


@pytest.mark.parametrize("count", [1, 4])
def test_a_legend_of_long_treatments_fits_its_figure(count):
    with house_style():
        figure, axes = panels(count, 2)
        for number in range(4):
            axes[0].plot([1, 2], label=f"pay.team_weight=0.{number}, chat=false")
        legend_below(figure)
        figure.draw_without_rendering()
    assert figure.legends[0].get_window_extent().width <= figure.bbox.width
