from typing import Any

from django import forms

from contracts.domain.questions import CorrectDocument
from contracts.domain.terms import DocumentKind
from contracts.forms.fields import Data, DayField, FilterForm, Form, offer
from review.forms.queue import any_of, search_box
from review.labels import DOCUMENT_KINDS
from review.selectors.documents import Facts
from review.selectors.names import names_of

_STATES = {
    "": "In use",
    "reading": "Being read",
    "gated": "With doubted terms",
    "expiring": "About to expire",
    "unreadable": "Not read",
    "retired": "Replaced or withdrawn",
}


class SearchForm(FilterForm):
    q = search_box("Words", "minimum order, or “lead time” in quotes")
    supplier = any_of("Supplier", {})

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        self.suppliers = names_of("suppliers")
        offer(self, "supplier", self.suppliers.items(), blank="Any")


class DocumentFilterForm(SearchForm):
    q = search_box("Search", "Title or file name")
    kind = any_of("Kind", DOCUMENT_KINDS)
    state = forms.ChoiceField(required=False, choices=_STATES)


class CorrectionForm(Form):
    document_kind = forms.ChoiceField(label="Kind", choices=DOCUMENT_KINDS)
    supplier = forms.ChoiceField(required=False)
    starts = DayField(label="In force from", required=False)
    ends = DayField(label="Until", required=False)
    signed = forms.BooleanField(label="Both parties have signed it", required=False)
    amends = forms.CharField(
        required=False, max_length=500, help_text="The title and date of the agreement, if any"
    )
    reason = forms.CharField(max_length=2000, error_messages={"required": "Say why."})

    def __init__(self, facts: Facts, data: Data = None) -> None:
        super().__init__(data, initial=_as_it_stands(facts))
        self._sha256 = facts.document.sha256
        offer(self, "supplier", names_of("suppliers").items(), blank="As the document says")

    def ruling(self) -> CorrectDocument:
        given = {name: value for name, value in self.cleaned_data.items() if name != "reason"}
        given["document_kind"] = DocumentKind(given["document_kind"])
        return CorrectDocument(self._sha256, **given)


def _as_it_stands(facts: Facts) -> dict[str, Any]:
    """Its own dates, not those that it inherits: a correction replaces every one of these."""
    if fixed := facts.correction:
        return {name: getattr(fixed, name, "") for name in CorrectionForm.base_fields}
    assert facts.reading is not None
    profile = facts.reading.profile
    seen_signed = bool(profile.signed and profile.signed.value)
    return {
        "document_kind": facts.kind,
        "starts": facts.reading.starts,
        "ends": facts.reading.ends,
        "signed": seen_signed if facts.signed is None else facts.signed,
        "amends": profile.amends.value if profile.amends else "",
    }
