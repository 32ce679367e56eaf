"""Operations' arguments, sessions' latest messages, and refused logons."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("operator_requests", sa.Column("arguments", sa.Text()))
    op.create_table(
        "session_messages",
        sa.Column("partition", sa.SmallInteger(), primary_key=True),
        sa.Column("session", sa.Text(), primary_key=True),
        sa.Column("number", sa.BigInteger(), primary_key=True),
        sa.Column("member", sa.Text()),
        sa.Column("messages", sa.LargeBinary(), nullable=False),
    )
    op.create_table(
        "refused_logons",
        sa.Column("partition", sa.SmallInteger(), primary_key=True),
        sa.Column("address", sa.Text(), primary_key=True),
        sa.Column("sender_comp_id", sa.Text(), primary_key=True),
        sa.Column("cause", sa.Text(), primary_key=True),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("times", sa.BigInteger(), nullable=False),
        sa.Column("port", sa.Integer(), nullable=False),
        sa.Column("session", sa.Text()),
        sa.Column("member", sa.Text()),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("logon", sa.Text(), nullable=False),
    )


def downgrade() -> None:
    op.drop_table("refused_logons")
    op.drop_table("session_messages")
    op.drop_column("operator_requests", "arguments")
