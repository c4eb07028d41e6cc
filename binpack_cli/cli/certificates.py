"""Write a certificate for `pack`, and check one for `verify`, with the words for what it does and does not prove."""

import time
from typing import BinaryIO

from binpack_cli.formats.certificate_file import certificate_text
from binpack_cli.model.certificate import Certificate
from binpack_cli.model.certificate_check import UncheckableError, fault_in
from binpack_cli.model.errors import BinpackError, UsageError
from binpack_cli.model.instance import Instance
from binpack_cli.model.packing import Packing
from binpack_cli.report.output import write_all
from binpack_cli.report.text import counted


def only_instance(groups: list[Instance]) -> Instance:
    if groups[1:]:
        raise UsageError(
            f"a certificate is for one group; choose it with --instance, as in --instance {groups[0].group!r}"
        )
    if groups[0].window:
        raise UsageError(
            "a certificate knows nothing of the items' order, so it does not go with --window; leave that out"
        )
    return groups[0]


def write_certificate(file: BinaryIO, path: str, instance: Instance, packing: Packing, timeout: float) -> str:
    """Write a certificate of the packing, check it as `verify` would, and return a summary of what it proves."""
    from binpack_cli.optimum.certifying import certified
    from binpack_cli.optimum.solver import MOST_KINDS

    certificate, is_final = certified(instance, packing, time.monotonic() + timeout)
    write_all(file, "".join(certificate_text(certificate)).encode(), path)
    bins = counted(packing.bins, "bin")
    bound = certificate.lower_bound
    try:
        if fault := fault_in(certificate, instance):
            raise BinpackError(f"the certificate is not written, since {fault}; this is a fault in binpack")
    except UncheckableError as error:
        contents = f"{path} has a packing in {bins}, and prices for a lower bound of {bound}"
        return f"{contents}, but `verify` cannot accept it, since {error}"
    if bound == packing.bins:
        return f"{path} certifies a packing in {bins}, and that none has fewer"
    if is_final:
        why = "prices alone prove no more"
        if not packing.optimal:
            why += "; --algo OPT, with enough time, may find fewer bins"
    elif len(certificate.items) > MOST_KINDS:
        why = f"better prices are sought only for up to {MOST_KINDS:,} distinct weights"
    else:
        why = "the search for prices did not end; a longer --timeout may help"
    doubt = f"It does not certify that the packing is optimal, since {why}"
    if packing.lower_bound > bound:
        doubt += f"; the bound of {packing.lower_bound} rests on binpack's own search"
    return f"{path} certifies a packing in {bins}, and a lower bound of {bound}. {doubt}"


def verdict_on(certificate: Certificate, instance: Instance) -> tuple[bool, str]:
    try:
        if fault := fault_in(certificate, instance):
            return False, f"invalid: {fault}"
    except UncheckableError as error:
        return False, f"not accepted: the packing is valid, but the bound is not checked, since {error}"
    bins, bound = certificate.bin_count, certificate.lower_bound
    outcome = ", so the packing is optimal" if bins == bound else ", which does not show that the packing is optimal"
    sizes = f"{counted(len(instance.weights), 'item')} in {counted(bins, 'bin')}"
    return True, f"valid: {sizes}; the prices prove a lower bound of {bound}{outcome}"
