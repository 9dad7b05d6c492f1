export const OPERATORS = ["admin", "operator"];
export const STAFF = [...OPERATORS, "analyst"];
export const EVERYONE = [...STAFF, "sc"];

export const isOperator = (me) => OPERATORS.includes(me.role);
export const isStaff = (me) => STAFF.includes(me.role);
export const mayChange = (me, work) => isOperator(me) || me.id === work.owner;
