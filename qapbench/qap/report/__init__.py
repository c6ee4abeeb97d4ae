"""The QAP's own sections of a report: the best answers, their proofs, and a plant's picture."""
