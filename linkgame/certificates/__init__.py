"""Prove floors under the AUC and ceilings on ranks. The proofs are in docs/certificates.md."""
