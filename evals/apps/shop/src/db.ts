export interface User {
  email: string;
  name: string;
  plan: "trial" | "paid";
  resetToken?: string;
}

const users = new Map<string, User>();

export async function saveUser(user: User): Promise<User> {
  users.set(user.email, user);
  return user;
}

export async function findUser(email: string): Promise<User | undefined> {
  return users.get(email);
}

export async function allUsers(): Promise<User[]> {
  return [...users.values()];
}
