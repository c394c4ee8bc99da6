import pytest

from contracts.domain.values import Field
from contracts.extraction.learned import FIGURES, QUALIFIED, SENTENCES
from contracts.extraction.learned.classifier import Classifier, trained_on
from contracts.extraction.learned.features import of_sentence
from training.examples import parse, read_examples
from training.fitting import fit
from training.lessons import Lesson, fingerprint, on_figures, on_sentences


def test_the_shipped_weights_come_from_these_examples_and_this_vocabulary():
    examples = read_examples()
    for path, lessons_in in ((SENTENCES, on_sentences), (FIGURES, on_figures)):
        assert trained_on(path) == fingerprint(list(lessons_in(examples))), "run `make train`"


def test_an_example_gives_its_marked_figure_and_leaves_its_caption_apart():
    line = "lead_time? | 4.2 Orders. Order {{lead_time:ten (10) days}} ahead, and pay in 30 days."
    sentence, labels, values = parse(line)
    assert labels == {Field.LEAD_TIME: "?"}
    assert [sentence.printed(index) for index in values] == ["ten (10) days"]
    assert sentence.captions[0].word(0) == "orders"


@pytest.mark.parametrize("line", ["- | It is {{price:$5}}.", "price", "colour | It is red."])
def test_a_malformed_example_is_refused(line):
    with pytest.raises(ValueError, match=r"example|Field"):
        parse(line)


def test_each_figure_is_a_lesson_and_only_a_value_can_be_qualified():
    example = parse("lead_time? | If it rains, order {{lead_time:9 days}} ahead; pay in 30 days.")
    value, decoy = (lesson.answers for lesson in on_figures([example]))
    assert (value["lead_time"], value[QUALIFIED]) == (True, True)
    assert not any(decoy.values())
    assert QUALIFIED not in decoy


def test_an_unmarked_value_is_not_taught_as_a_decoy():
    assert list(on_figures([parse("lead_time | Order 9 days ahead.")])) == []


def features(text):
    return of_sentence(parse(f"- | {text}").sentence)


@pytest.fixture(scope="module")
def fruit_or_tool():
    answers = dict.fromkeys(("apples", "bananas", "oranges", "grapes"), True)
    answers |= dict.fromkeys(("hammers", "drills", "wrenches", "chisels"), False)
    return fit(
        [Lesson(features(f"We sell {w}."), {"fruit": is_it}) for w, is_it in answers.items()]
    )


def test_a_word_that_no_lesson_has_counts_as_its_neighbours_do(fruit_or_tool):
    lemon, screw = (
        fruit_or_tool.likelihoods(features(f"We sell {w}.")) for w in ("fruit", "tools")
    )
    assert lemon["fruit"] > 0.5 > screw["fruit"]


def test_a_saved_classifier_judges_as_it_did(fruit_or_tool, tmp_path):
    fruit_or_tool.save(tmp_path / "kept.npz", "its lessons")
    sample = features("We sell apples.")
    loaded = Classifier.load(tmp_path / "kept.npz")
    assert loaded.likelihoods(sample) == pytest.approx(fruit_or_tool.likelihoods(sample))
    assert trained_on(tmp_path / "kept.npz") == "its lessons"
