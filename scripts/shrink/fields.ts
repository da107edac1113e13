import ts from 'typescript';
import { type Edit, nodesOf } from './syntax.js';

/** The names in the constructor's own statements of the form `this.name = this.other = ...`. */
function assignedFields({ members }: ts.ClassLikeDeclaration): string[] {
  const statements = members.find((member) => ts.isConstructorDeclaration(member))?.body?.statements ?? [];
  return statements.flatMap((statement) =>
    [...statement.getText().matchAll(/this\.(#?\w+) = /gy)].map(([, name]) => name as string),
  );
}

/** A field that the constructor assigns need not be defined as `undefined` first. `declare` leaves that out. */
export function dropFieldDefinitions(file: ts.SourceFile): Edit[] {
  return [...nodesOf(file)].filter(ts.isClassLike).flatMap((owner) => {
    const assigned = assignedFields(owner);
    return owner.members
      .filter(ts.isPropertyDeclaration)
      .filter((field) => !field.initializer && assigned.includes(field.name.getText()))
      .filter((field) => !ts.isPrivateIdentifier(field.name))
      .filter((field) => field.modifiers?.every(({ kind }) => kind === ts.SyntaxKind.ReadonlyKeyword) ?? true)
      .map((field) => ({ start: field.getStart(), end: field.getStart(), text: 'declare ' }));
  });
}
