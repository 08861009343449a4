from scheduler.models.advice import Advice, AdviceOption
from scheduler.models.calendars import Calendar, Holiday, Shift, Weekday
from scheduler.models.changes import Action, Change
from scheduler.models.families import Family
from scheduler.models.floor import UNDER_WAY, Pin, Progress, ProgressState, StockMove
from scheduler.models.imports import ImportAnswers
from scheduler.models.items import Item, ItemDelivery
from scheduler.models.job_types import Component, During, JobType, Route, Step, StepNeed, StepOption
from scheduler.models.machines import ChangeoverTable, Downtime, Machine, Overtime
from scheduler.models.orders import Material, Order, OrderStatus, PartOf, Precedence, Shortfall
from scheduler.models.people import Absence, Person, PersonSkill, Skill
from scheduler.models.plants import Objective, Plant
from scheduler.models.quotes import Quote, QuoteOption, Slip
from scheduler.models.runs import (
    ACTIVE_STATES,
    FirstPromise,
    Publication,
    Run,
    RunAnalysis,
    RunData,
    RunKind,
    RunState,
    published_run,
)
from scheduler.models.schedules import RunMachine, RunMove, RunOperation, RunOrder, RunProposal
from scheduler.models.tokens import SentForm, StoredAnswer, Token
from scheduler.models.users import Role, User
from scheduler.models.webhooks import Delivery, DeliveryState, Event, Webhook

__all__ = [
    "ACTIVE_STATES",
    "UNDER_WAY",
    "Absence",
    "Action",
    "Advice",
    "AdviceOption",
    "Calendar",
    "Change",
    "ChangeoverTable",
    "Component",
    "Delivery",
    "DeliveryState",
    "Downtime",
    "During",
    "Event",
    "Family",
    "FirstPromise",
    "Holiday",
    "ImportAnswers",
    "Item",
    "ItemDelivery",
    "JobType",
    "Machine",
    "Material",
    "Objective",
    "Order",
    "OrderStatus",
    "Overtime",
    "PartOf",
    "Person",
    "PersonSkill",
    "Pin",
    "Plant",
    "Precedence",
    "Progress",
    "ProgressState",
    "Publication",
    "Quote",
    "QuoteOption",
    "Role",
    "Route",
    "Run",
    "RunAnalysis",
    "RunData",
    "RunKind",
    "RunMachine",
    "RunMove",
    "RunOperation",
    "RunOrder",
    "RunProposal",
    "RunState",
    "SentForm",
    "Shift",
    "Shortfall",
    "Skill",
    "Slip",
    "Step",
    "StepNeed",
    "StepOption",
    "StockMove",
    "StoredAnswer",
    "Token",
    "User",
    "Webhook",
    "Weekday",
    "published_run",
]
