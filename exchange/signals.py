from django.dispatch import Signal

# Sent by the worker every few seconds, outside any transaction.
worker_tick = Signal()
# key. A receiver answers with a Document, or None.
document_asked = Signal()
