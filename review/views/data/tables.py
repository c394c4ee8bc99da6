from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from contracts.access import Ability
from contracts.domain.codec import to_data
from contracts.views.guards import FORM, POST, requires
from contracts.views.paging import page_of
from planning.exports import template_workbook
from planning.models import TableRow
from planning.selectors import current_settings, missing_data, tables_on_file
from planning.services import delete_row, save_row, set_settings
from planning.tables import TABLES, TableError, TableSpec, clean_settings
from review.forms.data import RowForm, RowSearch, SettingsForm
from review.services.exports import export_case, export_table, export_tables
from review.views.downloads import attachment
from review.views.signed_in import Request


@requires(Ability.READ)
def overview(request: Request) -> HttpResponse:
    counts = dict(TableRow.objects.values_list("table").annotate(Count("pk")).order_by())
    on_file = tables_on_file()
    context = {
        "tables": [
            (table, counts.get(name, 0) if name in on_file else None)
            for name, table in TABLES.items()
        ],
        "settings": current_settings(),
        "missing": missing_data(),
    }
    return render(request, "planning/data/overview.html", context)


@requires(Ability.EDIT_DATA, FORM)
def edit_settings(request: Request) -> HttpResponse:
    current = current_settings()
    form = SettingsForm(request.POST or None, initial=to_data(current) if current else None)
    if form.is_valid():
        settings, faults = clean_settings(form.cleaned_data)
        if settings:
            set_settings(settings=settings, actor=request.user)
            messages.success(request, "The plan's settings are saved.")
            return redirect("data")
        for name, cause in faults.items():
            form.add_error(name, _sentence(cause))
    return render(request, "planning/data/settings.html", {"form": form})


@requires(Ability.READ)
def rows(request: Request, name: str) -> HttpResponse:
    table, search = _table(name), RowSearch(request.GET)
    found = TableRow.objects.filter(table=name).order_by("pk")
    if text := search.chosen().get("q"):
        anywhere = [(f"values__{column.name}__icontains", text) for column in table.columns]
        found = found.filter(Q(*anywhere, _connector=Q.OR))
    page = page_of(request, found)
    cells = [(row, [(c, row.values.get(c.name, "")) for c in table.columns]) for row in page]
    context = {"table": table, "filters": search, "page": page, "rows": cells}
    return render(request, "planning/data/rows.html", context)


@requires(Ability.EDIT_DATA, FORM)
def edit_row(request: Request, name: str, pk: int | None = None) -> HttpResponse:
    table = _table(name)
    row = None if pk is None else get_object_or_404(TableRow, table=name, pk=pk)
    form = RowForm(request.POST or None, table=table, initial=row.values if row else {})
    if form.is_valid():
        try:
            seen = request.POST.get("seen", "")
            save_row(table=name, typed=form.cleaned_data, row=row, seen=seen, actor=request.user)
        except TableError as error:
            _show_faults(form, name, error)
        else:
            messages.success(request, "The row is saved.")
            return redirect("table", name)
    return render(request, "planning/data/row.html", {"table": table, "row": row, "form": form})


@requires(Ability.EDIT_DATA, POST)
def remove_row(request: Request, name: str, pk: int) -> HttpResponse:
    row = get_object_or_404(TableRow, table=_table(name).name, pk=pk)
    try:
        delete_row(row=row, actor=request.user)
    except TableError as error:
        users = sorted({TABLES[fault.table].label for fault in error.faults})
        messages.error(
            request, f"This row cannot be removed while it is used in: {', '.join(users)}."
        )
        return redirect("edit_row", name, pk)
    messages.success(request, "The row is removed.")
    return redirect("table", name)


@requires(Ability.READ)
def download_template(request: Request) -> StreamingHttpResponse:
    return attachment("template.xlsx", [template_workbook()])


@requires(Ability.READ)
def download_tables(request: Request) -> StreamingHttpResponse:
    return attachment(*export_tables(actor=request.user))


@requires(Ability.READ)
def download_case(request: Request) -> StreamingHttpResponse:
    return attachment(*export_case(actor=request.user))


@requires(Ability.READ)
def download_table(request: Request, name: str) -> StreamingHttpResponse:
    return attachment(*export_table(table=_table(name).name, actor=request.user))


def _table(name: str) -> TableSpec:
    if name not in TABLES:
        raise Http404
    return TABLES[name]


def _show_faults(form: RowForm, table: str, error: TableError) -> None:
    shown = set()
    for fault in error.faults:
        own = fault.table == table
        cause = fault.cause if own else f"In {TABLES[fault.table].label}: {fault.cause}"
        if cause not in shown:
            shown.add(cause)
            form.add_error(fault.column if own and fault.column else None, _sentence(cause))


def _sentence(cause: str) -> str:
    return f"{cause[:1].upper()}{cause[1:]}."
