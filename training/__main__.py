"""Train both classifiers on `training/sentences/`, and write their weights into the package."""

from contracts.extraction.learned import FIGURES, SENTENCES
from training.examples import read_examples
from training.fitting import fit
from training.lessons import fingerprint, on_figures, on_sentences


def main() -> None:
    examples = read_examples()
    for path, lessons_in in ((SENTENCES, on_sentences), (FIGURES, on_figures)):
        lessons = list(lessons_in(examples))
        fit(lessons).save(path, fingerprint(lessons))
        print(f"{path.name}: {len(lessons):,} lessons, {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
